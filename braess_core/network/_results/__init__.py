"""What a solve returns, and the certificate that it has passed."""
