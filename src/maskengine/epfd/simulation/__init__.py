"""The highest flux of satellites at an aircraft, from their orbits to the verdict."""
