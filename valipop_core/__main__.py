"""`python -m valipop_core` is the `valipop` command."""

import sys

from valipop_core.cli.main import main

sys.exit(main())
