"""Private: critical point, saturation curves, and the solvers that find a state from two inputs."""
