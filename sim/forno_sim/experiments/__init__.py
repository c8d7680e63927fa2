"""Test bodies and replays, with which plants and foods are compared with real experiments."""
