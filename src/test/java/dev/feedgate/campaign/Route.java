package dev.feedgate.campaign;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestIssuer;

/** The three routes that give a check's verdict. */
enum Route {
    CHECK(Work.VERDICTS_BY_CHECK),
    INTROSPECTION(Work.VERDICTS_BY_INTROSPECTION),
    EXPLAIN(Work.VERDICTS_BY_EXPLAIN);

    final Work work;

    Route(Work work) {
        this.work = work;
    }

    /** Returns the status that the verdict has on the proxies' route. */
    int ask(Client client, CheckKind check, String token) {
        Answer answer = switch (this) {
            case CHECK -> TestIssuer.check(client, check.id(), token);
            case INTROSPECTION -> client.introspect(check.id(), token);
            case EXPLAIN -> client.explain(check.id(), token);
        };
        if (this == CHECK || Workers.isTemporary(answer.status())) {
            return answer.status();
        }
        answer.expect(200);
        if (this == EXPLAIN) {
            return answer.json().getInteger("status");
        }
        return answer.json().getBoolean("active") ? 200 : 401;
    }
}
