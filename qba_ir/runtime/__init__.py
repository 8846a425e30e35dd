"""Running a program: shots, jobs on devices, and decoding what comes back."""
