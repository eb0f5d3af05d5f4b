"""From a description to its network. Nothing here decides what a table or a column means."""
