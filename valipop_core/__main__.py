"""`python -m valipop_core` is the `valipop` command."""

import sys
from pathlib import Path

if not sys.flags.safe_path and Path(sys.path[0]) == Path.cwd():
    sys.path.append(sys.path.pop(0))  # Or a user's yaml.py there would stand in for the library.

from valipop_core.cli.main import main

sys.exit(main())
