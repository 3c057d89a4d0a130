"""`valipop init`: a copy of the example to edit."""

import json
import re
import shlex
import shutil
from argparse import Namespace

from valipop_core.cli.places import PROJECT
from valipop_core.foundation.errors import ValipopError


def execute(arguments: Namespace) -> int:
    config, inputs = arguments.folder / "config.yaml", arguments.folder / "inputs"
    for path in (config, inputs):
        if path.exists():
            raise ValipopError(f"{path} already exists, and nothing was written. Choose another folder.")
    shutil.copytree(PROJECT / "resources/example", inputs)
    # Paths in a config are relative to the working directory; a full one works from anywhere.
    setting = f"var_data_files: {json.dumps(str(inputs.resolve()), ensure_ascii=False)}"
    example = (PROJECT / "config/config.yaml").read_text(encoding="utf-8")
    config.write_text(re.sub(r"(?m)^var_data_files:.*$", lambda _: setting, example), encoding="utf-8")
    print(f"Wrote {config} and {inputs}. To run them:\n  valipop run {shlex.quote(str(config))}")
    return 0
