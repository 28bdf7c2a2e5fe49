import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";

export interface Place {
  path: string;
  label: string;
  icon: LucideIcon;
}

/** The first place is the current one wherever no other is. */
export function Nav({
  label,
  className,
  places,
}: {
  label: string;
  className: string;
  places: readonly Place[];
}): ReactNode {
  const [location] = useLocation();
  const current = places.findLast(({ path }) => location.startsWith(path));
  return (
    <nav className={className} aria-label={label}>
      {places.map((place) => (
        <Link key={place.path} href={place.path} aria-current={place === current ? "page" : undefined}>
          <place.icon size={20} />
          {place.label}
        </Link>
      ))}
    </nav>
  );
}
