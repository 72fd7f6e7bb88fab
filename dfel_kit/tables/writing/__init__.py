"""Tables out, without destroying what a user made."""
