"""The networks of one node of the tree: its resources, its rows, and the bound that prices give."""
