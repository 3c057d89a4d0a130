"""Compares the stored population with the inputs. It never sees the simulator."""
