# Any Debian-like image with Python 3.11 or newer, and its venv module, will do.
ARG BASE=python:3.12-slim
# hadolint ignore=DL3006
FROM ${BASE}

# Kernels compiled for a generic processor stay valid on whichever machine runs the image.
# Few malloc arenas keep memory level when many threads come and go.
ENV PATH=/opt/macsim/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    MALLOC_ARENA_MAX=2 \
    MACSIM_KERNEL_DIR=/var/lib/macsim \
    MACSIM_CACHE_DIR=/var/cache/macsim

COPY . /src
RUN python3 -m venv /opt/macsim \
    && pip install --no-cache-dir --constraint /src/constraints.txt /src \
    && rm -r /src \
    && useradd --create-home --uid 10001 macsim \
    && install -d -o macsim /var/lib/macsim /var/cache/macsim

USER 10001
WORKDIR /home/macsim
RUN macsim cache warm

EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=15s CMD ["python", "-c", \
    "import http.client, os; server = http.client.HTTPConnection('127.0.0.1', 8501); base = os.environ.get('MACSIM_BASE_PATH', '').strip('/'); server.request('GET', f'/{base}/_stcore/health'.replace('//', '/')); raise SystemExit(server.getresponse().read() != b'ok')"]
CMD ["macsim", "app", "--host", "0.0.0.0", "--port", "8501", "--no-browser"]
