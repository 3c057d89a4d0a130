"""The fidelity check: every input's rates, recomputed from the stored dates.

It shares no counting code with the simulator, so a fault in one shows up in the other.
"""
