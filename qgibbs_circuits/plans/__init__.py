"""What planning takes and gives, as frozen data."""
