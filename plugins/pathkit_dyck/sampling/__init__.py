"""Drawing a height, and then the crossings at that height."""
