# One image for the web server, the workers and the sweeper. See docs/administration.md.

# The full image has compilers, for a processor that some dependency has no wheel for.
FROM python:3.11-bookworm AS build
WORKDIR /source
RUN python -m venv /opt/sylvian
ENV PATH=/opt/sylvian/bin:$PATH

# Dependencies first, so that a change to the source does not install them again.
COPY pyproject.toml constraints.txt ./
RUN python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" > requirements.txt \
    && pip install --no-cache-dir --constraint constraints.txt --requirement requirements.txt

COPY README.md ./
COPY analysis analysis
COPY platform platform
COPY workers workers
COPY frontend frontend
RUN PIP_CONSTRAINT=constraints.txt pip install --no-cache-dir --no-deps . && pip check


FROM python:3.11-slim-bookworm
# To write to a folder that is mounted from the host, build with its owner's id.
ARG SYLVIAN_UID=10001
# A new volume takes its owner from the folder that it covers.
RUN useradd --uid "$SYLVIAN_UID" --user-group --no-log-init --create-home sylvian \
    && install -d -o sylvian -g sylvian -m 700 /data /backups /cache
COPY --from=build /opt/sylvian /opt/sylvian
# numba would otherwise try to write beside the source, which belongs to root.
ENV PATH=/opt/sylvian/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    SYLVIAN_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/cache/numba
USER $SYLVIAN_UID
WORKDIR /home/sylvian
EXPOSE 8000
CMD ["sylvian", "serve", "--host", "0.0.0.0"]
