import sys

from valipop_core.cli.main import main

sys.exit(main())
