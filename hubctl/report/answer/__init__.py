"""One case's answer in a planner's terms."""
