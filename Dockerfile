FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/gateway/cli/main.js /usr/local/bin/hushgate && install -d -m 700 -o node -g node /data
ENV NODE_ENV=production HUSHGATE_HOST=0.0.0.0 HUSHGATE_PORT=7450 HUSHGATE_DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 7450
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.HUSHGATE_PORT + '/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["hushgate"]
CMD ["serve"]
