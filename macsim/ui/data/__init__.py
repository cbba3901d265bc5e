"""The views of the Data page. Uploads live in the user's session and nowhere else."""

from starlette.formparsers import MultiPartParser

from macsim import limits

# Streamlit's server would otherwise pass any upload over 1 MB through a temporary file.
MultiPartParser.spool_max_size = limits.UPLOAD_BYTES
