# One controller with a database and a broker, on a Linux host. Edit plant.yaml, then:
#   POSTGRES_PASSWORD=... docker compose up --detach
name: gaugectl

services:
  controller:
    build: {context: .., dockerfile: deploy/Containerfile}
    # Units send their images to the controller's own address, which port mapping would hide.
    network_mode: host
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes:
      - ./plant.yaml:/etc/gaugectl/plant.yaml:ro
      - ../recipes:/etc/gaugectl/recipes:ro
      - data:/var/lib/gaugectl
    # devices: [/dev/ttyUSB0]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped

  postgresql:
    image: postgres:17
    environment:
      POSTGRES_DB: gauges
      POSTGRES_USER: gaugectl
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped

  mosquitto:
    image: eclipse-mosquitto:2
    ports: ["127.0.0.1:1883:1883"]
    volumes:
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - broker:/mosquitto/data
    restart: unless-stopped

volumes:
  data:
  database:
  broker:
