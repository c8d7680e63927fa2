"""The serial protocol: lines, the port that carries them, and the commands they hold."""
