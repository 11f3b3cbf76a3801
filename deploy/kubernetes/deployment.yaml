# Make the token first:
#   kubectl create secret generic regime-monitor --from-literal=token="$(openssl rand -hex 24)"
apiVersion: apps/v1
kind: Deployment
metadata:
  name: regime-monitor
  labels: { app.kubernetes.io/name: regime-monitor }
spec:
  replicas: 2
  # An instance refuses to join a group with other model options or results, so a roll might never end.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: regime-monitor }
  template:
    metadata:
      labels: { app.kubernetes.io/name: regime-monitor }
    spec:
      # Kubernetes would set REGIME_MONITOR_PORT=tcp://… after the Service's name, which `serve` reads as --port.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: regime-monitor }
      containers:
        - name: monitor
          # Yours: the image that you built and pushed, and your brokers.
          image: regime-monitor:0.1.0
          env:
            - { name: REGIME_MONITOR_BROKERS, value: "kafka:9092" }
            - { name: REGIME_MONITOR_TOPIC, value: ticks }
            - { name: REGIME_MONITOR_GROUP, value: regime-monitor }
            - { name: REGIME_MONITOR_TOKEN_FILE, value: /etc/regime-monitor/token }
          ports:
            - { name: http, containerPort: 8080 }
          volumeMounts:
            - { name: secrets, mountPath: /etc/regime-monitor, readOnly: true }
            - { name: tmp, mountPath: /tmp }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 15
            timeoutSeconds: 10
            failureThreshold: 4
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          # For about 1,000 symbols, all of which one instance must hold while the other is away.
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { cpu: "2", memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        - name: secrets
          secret: { secretName: regime-monitor }
        - name: tmp
          emptyDir: { sizeLimit: 1Gi }
