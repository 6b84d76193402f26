package dev.bursar.command.notification;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.notification.Notifications.Notification;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import jakarta.mail.MessagingException;
import java.util.List;
import java.util.Optional;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;

record EmailSender(Optional<SmtpServer> server, PersonalData people) implements Sender {
    @Override
    public Optional<Failure> send(Notification notification, String recipient) {
        if (server.isEmpty()) {
            return Optional.of(new Failure("The operator has not set BURSAR_SMTP_URL.", true));
        }
        List<String> address = people.readAll(notification.tenantId(), List.of(new Alias(recipient)));
        if (address.isEmpty()) {
            return Optional.of(new Failure("The address has been erased.", true));
        }
        try {
            server.get()
                    .send(
                            notification.id() + "." + recipient,
                            address.get(0),
                            notification.title(),
                            notification.text() + "\n\nTenant: " + notification.tenantId() + "\n");
            return Optional.empty();
        } catch (MessagingException failure) {
            // The server's own words would repeat the address.
            return Optional.of(Causes.find(failure, SMTPAddressFailedException.class)
                    .map(refused -> new Failure(
                            "The mail server refused the address with " + refused.getReturnCode() + ".",
                            refused.getReturnCode() >= 500))
                    .orElseGet(() -> new Failure(
                            "The mail server did not take the message ("
                                    + failure.getClass().getSimpleName() + ").",
                            false)));
        }
    }
}
