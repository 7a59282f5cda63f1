"""The conformance suite: its cases, running them on an engine, and reporting."""
