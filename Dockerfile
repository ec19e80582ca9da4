# docker build -t decant .
# docker run --rm -v "$PWD:/data" --user "$(id -u):$(id -g)" decant run --landing exports
FROM node:20-slim AS build
WORKDIR /opt/decant
COPY . .
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:20-slim
COPY --from=build /opt/decant /opt/decant
WORKDIR /data
ENTRYPOINT ["node", "/opt/decant/bin/decant.mjs"]
CMD ["run"]
