"""Changes to a network on its way in: merging places, and distances over roads."""
