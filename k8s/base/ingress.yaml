# Any controller has to wait over 60 s for an answer, pass streams on unbuffered and take bodies of 8 MiB. The annotations
# say so to those of HAProxy and NGINX, and to the retired ingress-nginx. components/gateway-api replaces this file.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
  annotations:
    nginx.ingress.kubernetes.io/proxy-read-timeout: "70"
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-buffer-size: 16k
    nginx.ingress.kubernetes.io/proxy-body-size: 9m
    nginx.org/proxy-read-timeout: 70s
    nginx.org/proxy-buffering: "false"
    nginx.org/client-max-body-size: 9m
    haproxy.org/timeout-server: 70s
spec:
  # One of those that kubectl get ingressclass lists.
  ingressClassName: haproxy
  tls:
    - hosts: [feeds.example.com]
      secretName: feedgate-tls
  rules:
    - host: feeds.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: feedgate
                port: {name: http}
