import type { ReactNode } from "react";
import { SignIn } from "../account/sign-in.tsx";
import { SignedIn } from "../account/signed-in.tsx";
import { Phone } from "./phone.tsx";

export default function ShopApp(): ReactNode {
  return (
    <SignedIn
      app="shop"
      kind="SHOPPER"
      signIn={(session) => (
        <SignIn
          session={session}
          demoRole="Shopper"
          allowsSignUp
          lead="Scan products in the store to get personal offers. Brands never learn who you are."
        />
      )}
    >
      <Phone />
    </SignedIn>
  );
}
