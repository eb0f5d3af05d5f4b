"""A config's file, its overrides and its grid."""
