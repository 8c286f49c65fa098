package dev.feedgate.http;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.vertx.core.transport.Transport;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/**
 * Wraps the native transport, or NIO where there is none, to put an {@link UpgradeGuard} on each accepted connection.
 *
 * <p>The transport is the only part of Vert.x that sees a connection before its first request. The server's options are
 * no alternative, because they can disable the upgrade to HTTP/2 only together with HTTP/2 by prior knowledge.
 * {@code TransportTest} has the cases that need the guard.
 */
public final class GuardedTransport implements Transport {
    private final Transport plain;

    public GuardedTransport() {
        Transport fast = Transport.nativeTransport();
        plain = fast != null && fast.available() ? fast : Transport.NIO;
    }

    @Override
    public String name() {
        return plain.name();
    }

    @Override
    public boolean available() {
        return true;
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return null;
    }

    @Override
    public io.vertx.core.spi.transport.Transport implementation() {
        Class<io.vertx.core.spi.transport.Transport> type = io.vertx.core.spi.transport.Transport.class;
        InvocationHandler passOn = (proxy, method, arguments) -> {
            if (arguments != null && arguments[arguments.length - 1] instanceof ServerBootstrap server) {
                server.handler(new Acceptor());
            }
            try {
                return method.invoke(plain.implementation(), arguments);
            } catch (InvocationTargetException e) {
                throw e.getTargetException();
            }
        };
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, passOn));
    }

    private static final class Acceptor extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object accepted) {
            ((Channel) accepted).pipeline().addFirst(new UpgradeGuard());
            context.fireChannelRead(accepted);
        }
    }
}
