"""Putting engines to the test: the suite, fuzzing, and the engines that come with us."""
