# The built-in message types. docs/message-types.md explains the notation, which an operator's files use too.
types:
  - namespace: http://docs.rackspace.com/event/identity/token
    version: 1
    resourceType: TOKEN
    eventTypes: [DELETE]
    revokes: token
    attributes:
      tenants: {list: true}

  - namespace: http://docs.rackspace.com/event/identity/trr/user
    version: 1
    resourceType: TRR_USER
    eventTypes: [DELETE]
    revokes: user
    attributes:
      tokenCreationDate: {type: time, required: true}
      tenants: {list: true}
    elements:
      tokenAuthenticatedBy:
        max: 10
        attributes:
          values:
            list: true
            required: true
            values: [PASSWORD, APIKEY, PASSCODE, RSAKEY, FEDERATION, OTPPASSCODE, IMPERSONATION, FEDERATED]

  - namespace: http://docs.rackspace.com/event/identity/user
    version: 1
    resourceType: USER
    eventTypes: [CREATE, UPDATE, SUSPEND, UNSUSPEND, DELETE]
    revokes: user
    attributes:
      displayName: {required: true}
      groups: {list: true}
      roles: {list: true}
      migrated: {type: boolean, default: false}
      multiFactorEnabled: {type: boolean, default: false}

  - namespace: http://docs.rackspace.com/event/identity/user
    version: 2
    resourceType: USER
    eventTypes: [CREATE, UPDATE, SUSPEND, UNSUSPEND, DELETE]
    revokes: user
    attributes:
      displayName: {required: true}
      groups: {list: true}
      roles: {list: true}
      migrated: {type: boolean, default: false}
      multiFactorEnabled: {type: boolean, default: false}
      updatedAttributes:
        list: true
        values: [PASSWORD, ROLES, GROUPS, FIRSTNAME]
        required: true
        onlyWith: [UPDATE]
        category: true

  - namespace: http://docs.rackspace.com/event/identity/idp
    version: 1
    resourceType: IDP
    eventTypes: [CREATE, UPDATE, DELETE]
    attributes:
      issuer: {type: uri, required: true}

  - namespace: http://docs.rackspace.com/event/identity/rcn
    version: 1
    resourceType: RCN
    eventTypes: [UPDATE]
    attributes:
      accountEventId: {}
      accountEventUri: {type: uri}
      accounts: {list: true}
      domains: {list: true}
      tenants: {list: true}

  - namespace: urn:feedgate:identity:revocation
    version: 1
    resourceType: TOKENS
    eventTypes: [DELETE]
    revokes: by
    attributes:
      by: {required: true, values: [SESSION, USER, CLIENT, TENANT, DOMAIN, ISSUER]}
      issuedBefore: {type: cutoff, required: true}
      client: {}
      issuer: {type: uri}
      tenants: {list: true}
