"""From a user's files to a Network. Start reading at `instances`."""
