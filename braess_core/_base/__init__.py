"""What every package needs: errors, arrays, numbers, stores and worker processes."""
