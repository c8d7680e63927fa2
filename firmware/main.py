"""What the board runs: outputs off first, then the loop."""
