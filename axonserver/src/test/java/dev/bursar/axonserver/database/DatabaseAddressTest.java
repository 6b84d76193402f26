package dev.bursar.axonserver.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.error.StoreFailures;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseAddressTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgresql://me:p%40s+s@db:5433/books?sslmode=require       | jdbc:postgresql://db:5433/books?sslmode=require | me | p@s+s
            postgres://me:p@ss@my_db/books                              | jdbc:postgresql://my_db/books                   | me | p@ss
            postgresql://me@[::1]:5432                                  | jdbc:postgresql://[::1]:5432/                   | me |
            jdbc:postgresql://a:1,b:2/books?user=me&password=p%26s&x=1  | jdbc:postgresql://a:1,b:2/books?user=me&x=1     |    | p&s
            """)
    void bothFormsAreReadAndThePasswordIsSetApart(String text, String jdbcUrl, String user, String password) {
        DatabaseAddress address = DatabaseAddress.parse(text);

        assertThat(address.jdbcUrl()).isEqualTo(jdbcUrl);
        assertThat(address.user()).isEqualTo(user);
        assertThat(address.password() == null ? null : address.password().reveal())
                .isEqualTo(password);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mysql://me:hunter2@db/x",
                "postgresql://me:hunter2/x@db/x",
                "postgresql://me:hunter2?x@db/x",
                "postgresql://me:hunter2%@db/x"
            })
    void aBadUrlIsRefusedWithoutBeingRepeated(String text) {
        assertThatThrownBy(() -> DatabaseAddress.parse(text))
                .isInstanceOf(StartupFailure.class)
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @CsvSource({"0, disk is full", "1000000000, cannot reach"})
    void aServerThatIsDownIsExplainedByItsDiskOnlyIfThatIsFull(long freeBytes, String cause) {
        DatabaseAddress address = new DatabaseAddress("jdbc:postgresql://127.0.0.1/books", null, null, () -> freeBytes);

        SQLException failure = address.explain(new SQLException("Connection refused", "08001"));

        assertThat(StoreFailures.refusalOfWrite(failure).detail()).contains(cause);
    }
}
