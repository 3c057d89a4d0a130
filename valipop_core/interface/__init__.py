"""The public Python interface: a run as pandas frames, from a folder or made in memory."""
