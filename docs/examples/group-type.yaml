# A message type that is not built in. Load it with feed.messageTypes: [docs/examples/group-type.yaml]
types:
  - namespace: https://example.com/event/identity/group
    version: 1
    resourceType: GROUP
    eventTypes: [CREATE, UPDATE, DELETE]
    attributes:
      groupName: {required: true}
      memberCount: {type: integer}
      managed: {type: boolean, default: false}
      changed: {list: true, values: [NAME, MEMBERS], required: true, onlyWith: [UPDATE], category: true}
      tenants: {list: true}
    elements:
      member:
        max: 100
        attributes:
          userId: {required: true}
          since: {type: time}
