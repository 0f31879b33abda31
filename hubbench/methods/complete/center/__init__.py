"""The p-hub center and hub set covering problems, with any allocation."""
