# hlrsim, vlrsim and mapsim: static, on an empty base, as an ordinary user.
ARG GO_IMAGE=docker.io/library/golang:1.26

FROM ${GO_IMAGE} AS build
ARG VERSION=
ENV CGO_ENABLED=0
WORKDIR /src
COPY . .
RUN go run ./packaging/release -version "$VERSION" -unpacked /out/usr/local/bin && mkdir /out/data

FROM scratch
COPY --from=build /out/usr /usr
# A new volume takes the owner of the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /out/data /data
ENV PATH=/usr/local/bin
USER 65532:65532
WORKDIR /data
CMD ["mapsim", "demo"]
