// The issuer that OidcProviderTrial runs. Usage: node provider.js PORT SECRET LOGOUT_URL
import Provider from 'oidc-provider';

const [port, secret, logoutUrl] = process.argv.slice(2);

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [
    {
      client_id: 'web',
      client_secret: secret,
      redirect_uris: ['http://127.0.0.1/back'],
      grant_types: ['authorization_code', 'refresh_token'],
      backchannel_logout_uri: logoutUrl,
    },
    { client_id: 'orders-api', client_secret: secret, grant_types: [], response_types: [] },
  ],
  issueRefreshToken: () => true,
  features: {
    backchannelLogout: { enabled: true },
    introspection: { enabled: true },
    revocation: { enabled: true },
    // A client chooses its access token's format by asking for the resource urn:orders:jwt or urn:orders:opaque.
    resourceIndicators: {
      useGrantedResource: () => true,
      getResourceServerInfo: (context, resource) => ({
        audience: 'orders-api',
        scope: 'orders',
        accessTokenFormat: resource.split(':').at(-1),
      }),
    },
  },
  // The provider's own dispatcher calls no private address, and the trial's Feedgate listens on loopback.
  fetch: (url, options) => fetch(url, String(url) === logoutUrl ? { ...options, dispatcher: undefined } : options),
});

provider.on('backchannel.success', (context, client, user) => console.log(`logged out ${user}`));
provider.on('backchannel.error', (context, error) => console.error(error));
provider.listen(Number(port), '127.0.0.1');
