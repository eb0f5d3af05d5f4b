"""What every layer uses: the Network, array types, errors, text, and the control of a solve."""
