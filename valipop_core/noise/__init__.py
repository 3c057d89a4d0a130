"""Errors like those of real records: what a clerk and a transcriber do to a true entry."""
