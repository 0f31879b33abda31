"""The compiled steps of the Lagrangian relaxation."""
