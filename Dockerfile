# docker build --tag NAME .    (with BuildKit, for linux/amd64 or linux/arm64)

# Any image with Python 3.11 or later, pip and libstdc++ will do.
ARG BASE=python:3.11-slim-trixie
# amd64 or arm64. Only a builder other than BuildKit has to be told.
ARG CPU=$TARGETARCH

# hadolint ignore=DL3006
FROM $BASE AS common
ENV PATH=/opt/sfcplan/bin:$PATH \
    SFCPLAN_CACHE_DIR=/opt/sfcplan/kernels

# The solver's machine code is kept per CPU. Name one that every node has, not the builder's.
FROM common AS cpu-amd64
# The search rounds a lot, which takes one instruction from SSE4.1 on.
ENV NUMBA_CPU_NAME=x86-64-v2 \
    NUMBA_CPU_FEATURES=+sse4.1,+sse4.2,+popcnt

FROM common AS cpu-arm64
ENV NUMBA_CPU_NAME=generic \
    NUMBA_CPU_FEATURES=+neon

# hadolint ignore=DL3006
FROM cpu-$CPU AS base

FROM base AS tools
RUN pip install --no-cache-dir uv==0.13.15

FROM tools AS build
# The root is read-only at run time, so Python could keep no bytecode of its own.
ENV UV_COMPILE_BYTECODE=1
WORKDIR /src
COPY pyproject.toml requirements.lock ./
# We use the Kubernetes client to log in, and none of its generated calls and hardly any model.
RUN uv venv --python python3 /opt/sfcplan \
    && uv pip install --python /opt/sfcplan --constraint requirements.lock -r pyproject.toml \
    && find /opt/sfcplan -type d -name tests -prune -exec rm -r {} + \
    && find /opt/sfcplan -type f \( -name '*.pyi' -o -name '*.[ach]' \
        -o -path '*/kubernetes/*client/api/*_api.*' \
        -o -path '*/kubernetes/*client/models/*' -name 'v[0-9]*' ! -name 'v1_object_meta.*' \
            ! -name 'v1_owner_reference.*' ! -name 'v1_managed_fields_entry.*' \) -delete
COPY LICENSE README.md ./
COPY operator operator
RUN uv build --wheel --python /opt/sfcplan --out-dir dist \
    && uv pip install --python /opt/sfcplan --no-deps dist/*.whl
# A plan, and its repair once a chain no longer fits (exit status 3), compile every kernel.
COPY examples/first/first.yaml ./
RUN sfcplan plan first.yaml -o json > plan.json \
    && sed 's/cores: 64/cores: 4/' first.yaml > cramped.yaml \
    && { sfcplan plan cramped.yaml --from plan.json || [ $? = 3 ]; }

FROM base
LABEL org.opencontainers.image.title=sfcplan \
      org.opencontainers.image.licenses=Apache-2.0
COPY --from=build /opt/sfcplan /opt/sfcplan
# Any user id will do, and none is in /etc/passwd, where libraries would look for these.
ENV HOME=/tmp \
    USER=sfcplan
USER 65532:65532
EXPOSE 8080
ENTRYPOINT ["sfcplan"]
CMD ["operator", "--metrics-address=:8080"]
