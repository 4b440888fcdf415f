ARG BASE=python:3.12-slim
# hadolint ignore=DL3006
FROM ${BASE}

ENV PORT=8050 \
    NUMBA_CACHE_LOCATOR_CLASSES=braess_core._base.machine_code.ReadOnlyCache \
    NUMBA_CPU_NAME=generic \
    OMP_NUM_THREADS=1 \
    OPENBLAS_NUM_THREADS=1 \
    PYTHONUNBUFFERED=1

# osmium's wheel needs this library, which the slim image leaves out.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /app
COPY requirements.lock ./
RUN pip install --no-cache-dir -r requirements.lock

COPY app.py ./
COPY assets assets
COPY braess_core braess_core
# The solver is compiled here, for any processor, since the running image can write nothing.
RUN python -m compileall -q . && python -m braess_core network solve --example wendleford \
    && chmod -R a+rX .

USER 10001:10001
EXPOSE 8050
# http.client, unlike urllib, goes to the server itself even when http_proxy is set.
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client, os; host = os.getenv('BRAESS_HOST', '').strip('[] '); web = http.client.HTTPConnection('127.0.0.1' if host in ('', '0.0.0.0', '::') else host, int(os.getenv('PORT') or 8050)); web.request('GET', '/healthz'); assert web.getresponse().read() == b'OK'"]
CMD ["gunicorn", "-c", "python:braess_core.web._gunicorn", "app:server"]
