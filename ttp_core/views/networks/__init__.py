"""Pictures of one commodity on a network: lessons 01 to 03, and 04e."""
