"""What the processes share: the state, the roll of the living, sampling and the correction."""
