"""What a user knows beside the data: units, groups, shape and errors in the inputs."""
