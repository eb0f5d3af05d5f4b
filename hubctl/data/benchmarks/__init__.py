"""The published networks, and the generator of random ones."""
