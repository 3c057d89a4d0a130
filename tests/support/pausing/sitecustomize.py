"""Python loads this from PYTHONPATH. It holds a chosen stage still, so that a test can kill it at a known point.

The folder PAUSES has a file for each script that is still to be paused, which says when.
"""

import atexit
import os
import sys
import time
from pathlib import Path


def _pause(when):
    request = Path(os.environ["PAUSES"], Path(sys.argv[0]).stem.rpartition(".")[2])
    if not request.is_file() or request.read_text() != when:
        return
    request.rename(request.with_suffix(".paused"))
    time.sleep(120)


def _before_an_output_takes_its_name(event, arguments):
    if event == "os.rename" and str(arguments[0]).endswith(".part"):
        _pause("writing")


sys.addaudithook(_before_an_output_takes_its_name)
atexit.register(_pause, "leaving")
