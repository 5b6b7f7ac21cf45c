"""What every layer may use: errors, notes, progress, safe writing and executors."""
