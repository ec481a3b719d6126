"""The robot that runs unattended."""
