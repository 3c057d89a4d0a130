"""Opens a finished run, and scores a linker against its true links."""
