package dev.feedgate.http;

import dev.feedgate.format.Submission;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;

/**
 * Declines the upgrades to HTTP/2 that Vert.x would get wrong, so that those requests are served in HTTP/1.1.
 *
 * <p>Vert.x switches before it has read the body. A client that expects 100 Continue then never sends its body, and a
 * large one arrives with no flow control. It also switches for a request that it could not decode, and answers with a
 * bare 400 if a proxy has passed on only some of the upgrade's headers.
 */
final class UpgradeGuard extends ChannelInboundHandlerAdapter {
    /** The name of Vert.x's upgrade handler in the pipeline. */
    private static final String UPGRADER = "h2c";

    /**
     * This many bytes let Vert.x tell an HTTP/1 request from the preface of HTTP/2, but cannot hold a whole request.
     */
    private static final int TELLING_BYTES = 2;

    private int passed;

    /**
     * Passes on the first bytes by themselves. Vert.x adds its upgrade handler when it sees them, and
     * {@link FirstRequest} can then be put in front of that handler before the rest arrives.
     */
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        int ahead = Math.min(TELLING_BYTES - passed, bytes.readableBytes());
        passed += ahead;
        context.fireChannelRead(bytes.readRetainedSlice(ahead));
        if (passed == TELLING_BYTES) {
            if (context.pipeline().get(UPGRADER) != null) {
                context.pipeline().addBefore(UPGRADER, null, new FirstRequest());
            }
            context.pipeline().remove(this);
        }
        context.fireChannelRead(bytes);
    }

    /** Removes the {@code Upgrade} header from an unsafe first request. Vert.x never upgrades a later request. */
    private static final class FirstRequest extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpRequest request && !upgradesSafely(request)) {
                request.headers().remove(HttpHeaderNames.UPGRADE);
            }
            context.pipeline().remove(this);
            context.fireChannelRead(message);
        }

        private static boolean upgradesSafely(HttpRequest request) {
            HttpHeaders headers = request.headers();
            return request.decoderResult().isSuccess()
                    && headers.contains(HttpHeaderNames.HOST)
                    && headers.contains("HTTP2-Settings")
                    && headers.containsValue(HttpHeaderNames.CONNECTION, "Upgrade", true)
                    && headers.containsValue(HttpHeaderNames.CONNECTION, "HTTP2-Settings", true)
                    && !headers.contains(HttpHeaderNames.EXPECT)
                    && !headers.contains(HttpHeaderNames.TRANSFER_ENCODING)
                    && HttpUtil.getContentLength(request, 0L) <= Submission.MAX_ENTRY_BYTES;
        }
    }
}
