"""Questions about a rule as a whole: its axis, samples along it, and searches of its inputs."""
