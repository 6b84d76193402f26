package dev.bursar.command.notification;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.web.TrustedCertificates;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.UnsupportedEncodingException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.util.UriUtils;

/** The operator's mail server. */
public final class SmtpServer {
    private static final String URL = "BURSAR_SMTP_URL";
    private static final String FROM = "BURSAR_SMTP_FROM";
    private static final String TIME_LIMIT_MS = "10000";

    private final URI url;
    private final InternetAddress from;
    private final SingletonSupplier<Session> session;

    private SmtpServer(URI url, InternetAddress from, TrustedCertificates trust) {
        this.url = url;
        this.from = from;
        this.session = SingletonSupplier.of(() -> Session.getInstance(propertiesFor(url, trust)));
    }

    /** Empty if the operator has named none. */
    public static Optional<SmtpServer> from(Variables variables, TrustedCertificates trust) {
        return variables.get(URL).map(text -> new SmtpServer(parse(text), sender(variables), trust));
    }

    /** @param id stays the same when a delivery is tried again, so that a mailbox can drop a repeat */
    void send(String id, String to, String subject, String text) throws MessagingException {
        MimeMessage message = new MimeMessage(session.obtain()) {
            @Override
            protected void updateMessageID() throws MessagingException {
                setHeader(
                        "Message-ID",
                        "<" + id + from.getAddress().substring(from.getAddress().lastIndexOf('@')) + ">");
            }
        };
        message.setFrom(from);
        message.setRecipient(MimeMessage.RecipientType.TO, new InternetAddress(to, true));
        message.setSubject(subject, UTF_8.name());
        message.setHeader("Auto-Submitted", "auto-generated");
        message.setText(text, UTF_8.name());
        if (url.getRawUserInfo() == null) {
            Transport.send(message);
        } else {
            String[] login = url.getRawUserInfo().split(":", 2);
            Transport.send(
                    message,
                    UriUtils.decode(login[0], UTF_8),
                    login.length == 2 ? UriUtils.decode(login[1], UTF_8) : "");
        }
    }

    private static Properties propertiesFor(URI url, TrustedCertificates trust) {
        boolean tlsFirst = url.getScheme().equals("smtps");
        boolean loopback = List.of("127.0.0.1", "localhost", "[::1]").contains(url.getHost());
        Properties properties = new Properties();
        properties.put("mail.smtp.host", url.getHost());
        properties.put("mail.smtp.port", Integer.toString(url.getPort() > 0 ? url.getPort() : tlsFirst ? 465 : 587));
        properties.put("mail.smtp.ssl.enable", Boolean.toString(tlsFirst));
        properties.put("mail.smtp.starttls.enable", Boolean.toString(!loopback));
        // A password never crosses a network in the clear.
        properties.put(
                "mail.smtp.starttls.required",
                Boolean.toString(!tlsFirst && !loopback && url.getRawUserInfo() != null));
        properties.put("mail.smtp.ssl.checkserveridentity", "true");
        properties.put("mail.smtp.ssl.socketFactory", trust.context().getSocketFactory());
        properties.put("mail.smtp.socketFactory.fallback", "false");
        Stream.of("connectiontimeout", "timeout", "writetimeout")
                .forEach(limit -> properties.put("mail.smtp." + limit, TIME_LIMIT_MS));
        return properties;
    }

    private static URI parse(String text) {
        StartupFailure failure = new StartupFailure(
                URL
                        + " must look like smtp://user:password@host:587 or smtps://host, with any special character in the password percent-encoded.");
        try {
            URI url = new URI(text);
            if (url.getHost() == null || !("smtp".equals(url.getScheme()) || "smtps".equals(url.getScheme()))) {
                throw failure;
            }
            return url;
        } catch (URISyntaxException quotesThePassword) {
            throw failure;
        }
    }

    private static InternetAddress sender(Variables variables) {
        try {
            InternetAddress from = new InternetAddress(variables.get(FROM).orElse(""), true);
            return new InternetAddress(from.getAddress(), from.getPersonal(), UTF_8.name());
        } catch (AddressException | UnsupportedEncodingException notOne) {
            throw new StartupFailure(URL + " needs the sender's email address in " + FROM + ".", notOne);
        }
    }
}
