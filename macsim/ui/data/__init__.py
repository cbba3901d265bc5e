"""The views of the Data page. Uploads live in the user's session and nowhere else."""
