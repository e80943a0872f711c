// Usage: java -cp /usr/share/java/bcprov.jar:/usr/share/java/gson.jar BouncyCastle.java [BITS [HASH]]
// Debian: libbcprov-java and libgoogle-gson-java.

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.agreement.srp.SRP6Client;
import org.bouncycastle.crypto.agreement.srp.SRP6Server;
import org.bouncycastle.crypto.agreement.srp.SRP6StandardGroups;
import org.bouncycastle.crypto.agreement.srp.SRP6Util;
import org.bouncycastle.crypto.agreement.srp.SRP6VerifierGenerator;
import org.bouncycastle.crypto.params.SRP6GroupParameters;
import org.bouncycastle.jcajce.provider.util.DigestFactory;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

public class BouncyCastle {
  static final List<String> OPS =
      List.of("register", "clientStart", "clientProve", "clientVerify", "serverStart", "serverVerify");
  static final SecureRandom RANDOM = new SecureRandom();

  static SRP6GroupParameters group;
  static String hash;
  static JsonObject request;
  static SRP6Client client;
  static SRP6Server server;
  static BigInteger A;

  static Digest digest() { return DigestFactory.getDigest(hash); }
  static byte[] text(String name) { return request.get(name).getAsString().getBytes(UTF_8); }
  static byte[] bytes(String name) { return HexFormat.of().parseHex(request.get(name).getAsString()); }
  static BigInteger number(String name) { return new BigInteger(1, bytes(name)); }
  static String hex(BigInteger value) { return value.toString(16); }

  /** The library says no with a CryptoException, or with false. */
  static void require(boolean holds) throws CryptoException {
    if (!holds) throw new CryptoException("the proof is wrong");
  }

  static Map<String, ?> answer(String op) throws CryptoException {
    switch (op) {
      case "hello":
        return Map.of("name", "BouncyCastle", "version", new BouncyCastleProvider().getVersionStr(), "ops", OPS);
      case "register":
        SRP6VerifierGenerator generator = new SRP6VerifierGenerator();
        generator.init(group, digest());
        return Map.of("v", hex(generator.generateVerifier(bytes("s"), text("I"), text("P"))));
      case "clientStart":
        client = new SRP6Client();
        client.init(group, digest(), RANDOM);
        A = client.generateClientCredentials(bytes("s"), text("I"), text("P"));
        return Map.of("A", hex(A));
      case "clientProve":
        BigInteger S = client.calculateSecret(number("B"));
        // calculateSessionKey waits for M2, and then makes this call.
        BigInteger K = SRP6Util.calculateKey(digest(), group.getN(), S);
        return Map.of("A", hex(A), "M1", hex(client.calculateClientEvidenceMessage()), "K", hex(K));
      case "clientVerify":
        require(client.verifyServerEvidenceMessage(number("M2")));
        return Map.of();
      case "serverStart":
        server = new SRP6Server();
        server.init(group, number("v"), digest(), RANDOM);
        return Map.of("B", hex(server.generateServerCredentials()));
      case "serverVerify":
        server.calculateSecret(number("A"));
        require(server.verifyClientEvidenceMessage(number("M1")));
        return Map.of("M2", hex(server.calculateServerEvidenceMessage()), "K", hex(server.calculateSessionKey()));
      default:
        throw new UnsupportedOperationException(op);
    }
  }

  public static void main(String[] args) throws Exception {
    String bits = args.length > 0 ? args[0] : "2048";
    group = (SRP6GroupParameters) SRP6StandardGroups.class.getField("rfc5054_" + bits).get(null);
    hash = args.length > 1 ? args[1] : "SHA-256";
    Gson json = new Gson();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      request = json.fromJson(line, JsonObject.class);
      Map<String, ?> reply;
      try {
        reply = Map.of("id", request.get("id"), "result", answer(request.get("op").getAsString()));
      } catch (CryptoException | RuntimeException error) {
        String code = error instanceof CryptoException ? "refused" : "internal";
        reply = Map.of("id", request.get("id"), "error", Map.of("code", code, "message", error.toString()));
      }
      System.out.println(json.toJson(reply));
    }
  }
}
