package orders;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.security.core.Authentication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** An API that tells its caller who they are. It has no security code, so only its configuration guards it. */
@SpringBootApplication
@RestController
public class OrdersApi {
    public static void main(String[] arguments) {
        SpringApplication.run(OrdersApi.class, arguments);
    }

    @GetMapping("/cart")
    String caller(Authentication caller) {
        return caller.getName() + " " + caller.getAuthorities();
    }
}
