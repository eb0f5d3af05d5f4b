"""From the parts of a problem to the dense arrays that the search works on."""
