"""What a structured program will cost, worked out without making its gates."""
