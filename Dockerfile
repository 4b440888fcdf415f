ARG BASE=python:3.12-slim
# hadolint ignore=DL3006
FROM ${BASE}

ENV PORT=8050 \
    OMP_NUM_THREADS=1 \
    OPENBLAS_NUM_THREADS=1 \
    PYTHONUNBUFFERED=1

WORKDIR /app
COPY requirements.lock ./
RUN pip install --no-cache-dir -r requirements.lock

COPY app.py ./
COPY assets assets
COPY braess_core braess_core
RUN python -m compileall -q . && chmod -R a+rX .

USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as web; assert web.urlopen(f\"http://127.0.0.1:{os.environ['PORT']}/healthz\").read() == b'OK'"]
CMD ["gunicorn", "-c", "python:braess_core.web._gunicorn", "app:server"]
